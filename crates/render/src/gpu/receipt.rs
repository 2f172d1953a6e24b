//! Proof that the GPU got to the end of a submission.
//!
//! Metal kills work that holds up the screen, drops what is queued behind it, and wgpu reports all of it as done. So
//! the last command of each submission copies a number that is new, and we look whether it has arrived.

use std::sync::Mutex;
use std::sync::atomic::{AtomicU64, Ordering};

use shaderkiln_base::threads::lock;
use wgpu::BufferUsages;

const BYTES: u64 = size_of::<u64>() as u64;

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
            device.create_buffer(&wgpu::BufferDescriptor { label, size: BYTES, usage, mapped_at_creation: false })
        };
        let mut receipt = lock(&self.spare).pop().unwrap_or_else(|| Receipt {
            number: 0,
            sent: buffer(BufferUsages::COPY_SRC),
            returned: buffer(BufferUsages::MAP_READ),
        });

        receipt.number = self.issued.fetch_add(1, Ordering::Relaxed) + 1;
        queue.write_buffer(&receipt.sent, 0, &receipt.number.to_ne_bytes());
        encoder.copy_buffer_to_buffer(&receipt.sent, 0, &receipt.returned, 0, BYTES);
        receipt
    }

    /// Whether `returned`, the bytes that came back, are this receipt's number.
    pub fn redeem(&self, receipt: Receipt, returned: &[u8]) -> bool {
        let has_arrived = returned == receipt.number.to_ne_bytes();
        lock(&self.spare).push(receipt);
        has_arrived
    }
}
