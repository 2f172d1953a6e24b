//! Reads a buffer once a submission has filled it, and so finds out whether the GPU got to the end of that.

use std::sync::Mutex;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::mpsc::{self, Receiver};
use std::time::Duration;

use shaderkiln_base::threads::lock;
use wgpu::BufferUsages;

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

const RECEIPT_BYTES: u64 = size_of::<u64>() as u64;

/// Proof that the GPU got to the end of a submission.
///
/// Metal kills work that holds up the screen, drops what is queued behind it, and wgpu reports all of it as done. So
/// the last command of each submission copies a number that is new, and we look whether it has arrived.
#[derive(Default)]
pub struct Receipts {
    issued: AtomicU64,
    /// Buffers that no thread is using.
    spare: Mutex<Vec<Receipt>>,
}

pub struct Receipt {
    number: u64,
    sent: wgpu::Buffer,
    pub returned: wgpu::Buffer,
}

impl Receipts {
    /// Records the copy, which has to be the encoder's last command.
    pub fn issue(&self, device: &wgpu::Device, queue: &wgpu::Queue, encoder: &mut wgpu::CommandEncoder) -> Receipt {
        let buffer = |usage: BufferUsages| {
            let usage = usage | BufferUsages::COPY_DST;
            let label = Some("receipt");
            device.create_buffer(&wgpu::BufferDescriptor {
                label,
                size: RECEIPT_BYTES,
                usage,
                mapped_at_creation: false,
            })
        };
        let mut receipt = lock(&self.spare).pop().unwrap_or_else(|| Receipt {
            number: 0,
            sent: buffer(BufferUsages::COPY_SRC),
            returned: buffer(BufferUsages::MAP_READ),
        });

        receipt.number = self.issued.fetch_add(1, Ordering::Relaxed) + 1;
        queue.write_buffer(&receipt.sent, 0, &receipt.number.to_ne_bytes());
        encoder.copy_buffer_to_buffer(&receipt.sent, 0, &receipt.returned, 0, RECEIPT_BYTES);
        receipt
    }

    /// Whether `returned`, the bytes that came back, are this receipt's number.
    pub fn redeem(&self, receipt: Receipt, returned: &[u8]) -> bool {
        let has_arrived = returned == receipt.number.to_ne_bytes();
        lock(&self.spare).push(receipt);
        has_arrived
    }
}
