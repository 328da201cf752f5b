//! Passing a stdin and a stdout to another process through a socket.

use std::io::{self, IoSlice, IoSliceMut, Read};
use std::mem::MaybeUninit;
use std::os::fd::{AsFd, BorrowedFd, OwnedFd};

use rustix::io::{FdFlags, fcntl_setfd, retry_on_intr};
use rustix::net::{
    RecvAncillaryBuffer, RecvAncillaryMessage, RecvFlags, SendAncillaryBuffer,
    SendAncillaryMessage, SendFlags,
};

/// Sends `streams` with one space, which a reader of JSON skips.
pub(super) fn send(socket: impl AsFd, streams: [BorrowedFd<'_>; 2]) -> io::Result<()> {
    let mut space = [MaybeUninit::uninit(); rustix::cmsg_space!(ScmRights(2))];
    let mut ancillary = SendAncillaryBuffer::new(&mut space);
    ancillary.push(SendAncillaryMessage::ScmRights(&streams));
    let data = [IoSlice::new(b" ")];
    retry_on_intr(|| rustix::net::sendmsg(&socket, &data, &mut ancillary, SendFlags::empty()))?;
    Ok(())
}

/// Reads a socket, and keeps the descriptors that arrive with the bytes.
pub(super) struct Receiver<'socket> {
    socket: BorrowedFd<'socket>,
    received: Vec<OwnedFd>,
}

impl<'socket> Receiver<'socket> {
    pub(super) fn new(socket: BorrowedFd<'socket>) -> Self {
        Self { socket, received: Vec::new() }
    }

    /// The streams that were sent before the bytes that have been read.
    pub(super) fn take_streams(&mut self) -> io::Result<[OwnedFd; 2]> {
        let streams = std::mem::take(&mut self.received).try_into();
        streams.map_err(|_| io::ErrorKind::UnexpectedEof.into())
    }
}

impl Read for Receiver<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let mut space = [MaybeUninit::uninit(); rustix::cmsg_space!(ScmRights(2))];
        let mut ancillary = RecvAncillaryBuffer::new(&mut space);
        let data = &mut [IoSliceMut::new(buffer)];
        let message = rustix::net::recvmsg(self.socket, data, &mut ancillary, RecvFlags::empty())?;
        if let Some(RecvAncillaryMessage::ScmRights(streams)) = ancillary.drain().next() {
            for stream in streams {
                fcntl_setfd(&stream, FdFlags::CLOEXEC)?;
                self.received.push(stream);
            }
        }
        Ok(message.bytes)
    }
}
