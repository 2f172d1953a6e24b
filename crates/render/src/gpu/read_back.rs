//! Reads a buffer once a submission has filled it.

use std::sync::mpsc::{self, Receiver};
use std::time::Duration;

use crate::GpuError;

/// The callback may be running on another thread that polled first.
const WAIT_FOR_CALLBACK: Duration = Duration::from_secs(5);

pub struct ReadBack {
    buffer: wgpu::Buffer,
    length: u64,
    mapped: Receiver<Result<(), wgpu::BufferAsyncError>>,
}

impl ReadBack {
    /// Asks for the first `length` bytes that the encoder's work leaves in `buffer`.
    pub fn after(encoder: &wgpu::CommandEncoder, buffer: &wgpu::Buffer, length: u64) -> Self {
        let (sender, mapped) = mpsc::channel();
        encoder.map_buffer_on_submit(buffer, wgpu::MapMode::Read, ..length, move |result| drop(sender.send(result)));
        Self { buffer: buffer.clone(), length, mapped }
    }

    /// For when the submission is done.
    pub fn bytes(self) -> Result<Vec<u8>, GpuError> {
        self.mapped.recv_timeout(WAIT_FOR_CALLBACK).ok().and_then(Result::ok).ok_or(GpuError::Unreadable)?;

        let bytes = self.buffer.get_mapped_range(..self.length).map(|view| view.to_vec());
        self.buffer.unmap();
        bytes.map_err(|_| GpuError::Unreadable)
    }
}
