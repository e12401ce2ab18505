//! The text that tobj is sent: only `v`, `vt`, `vn`, `f` and `g`, in batches.
//!
//! A group holds faces of one material and one form of corner, which keeps tobj's arrays aligned.
//! tobj makes a vertex of each corner that it is sent, and spends more on lines and on corners that
//! it has met than on anything else. So a group's corners share one `f` line, a corner that repeats
//! is left out, and which corners make which face is kept aside.

use std::io::{self, BufRead, Read};
use std::sync::mpsc::{self, Receiver, Sender};

use super::corner::{Corner, Kind};
use crate::scene::limits;
use crate::scene::surface::Smoothing;

/// Corners sent: few enough that tobj's table of them stays in the processor's cache.
const GROUP_CORNERS: usize = 1 << 14;
const _: () = assert!(GROUP_CORNERS as u64 + limits::FACE_CORNERS <= u16::MAX as u64);
const BATCH_BYTES: usize = 1 << 17;

/// The faces of one of tobj's meshes.
pub(super) struct Group {
    pub material: u32,
    pub runs: Vec<Run>,
    /// For each corner of each face, which of those sent it is.
    pub corners: Vec<u16>,
    /// For each corner sent, which `v` it names, from 0.
    pub positions: Vec<u32>,
    form: [bool; 3],
}

/// Faces in a row that are alike but for their vertices.
pub(super) struct Run {
    pub faces: u32,
    pub corners_each: u32,
    pub smoothing: Smoothing,
}

/// The end that writes.
pub(super) struct Feed {
    sender: Sender<String>,
    text: String,
    /// Whether the text ends in an `f` line. Each line is ended by the start of the next.
    in_faces: bool,
    groups: Vec<Group>,
    /// For each `v`, the last corner sent that names it.
    latest: Vec<Sent>,
}

#[derive(Clone, Copy, Default)]
struct Sent {
    uv_and_normal: [u32; 2],
    /// Its number in its group, which may be an earlier one.
    number: u16,
}

/// The end that tobj reads.
pub(super) struct Batches {
    receiver: Receiver<String>,
    batch: String,
    read: usize,
}

pub(super) fn channel() -> (Feed, Batches) {
    // With no bound, since tobj may not start until all has been written.
    let (sender, receiver) = mpsc::channel();
    let feed = Feed {
        sender,
        text: String::new(),
        in_faces: false,
        groups: Vec::new(),
        latest: Vec::new(),
    };
    (feed, Batches { receiver, batch: String::new(), read: 0 })
}

impl Feed {
    /// Starts a `v`, `vt` or `vn`, and gives the text to write its numbers to.
    pub fn attribute(&mut self, kind: Kind) -> &mut String {
        self.send_if_full();
        self.in_faces = false;
        if kind == Kind::Position {
            self.latest.push(Sent::default());
        }
        self.text.push_str(match kind {
            Kind::Position => "\nv ",
            Kind::Uv => "\nvt ",
            Kind::Normal => "\nvn ",
        });
        &mut self.text
    }

    /// Adds a face, with the attributes that all its corners have. It names only what has been sent.
    pub fn face(&mut self, corners: &[Corner], material: u32, smoothing: Smoothing) {
        self.send_if_full();
        let form = Corner::common_form(corners);
        let group = match self.groups.last_mut() {
            Some(group)
                if (group.material, group.form) == (material, form)
                    && group.positions.len() < GROUP_CORNERS =>
            {
                group
            }
            _ => {
                self.text.push_str("\ng");
                self.in_faces = false;
                self.groups.push_mut(Group::new(material, form))
            }
        };
        group.count_face(corners.len() as u32, smoothing);
        for corner in corners {
            let Corner([position, uv, normal]) = *corner;
            let latest = &mut self.latest[position as usize - 1];
            let in_group = group.positions.get(usize::from(latest.number)) == Some(&(position - 1));
            if !in_group || latest.uv_and_normal != [uv, normal] {
                *latest =
                    Sent { uv_and_normal: [uv, normal], number: group.positions.len() as u16 };
                group.positions.push(position - 1);
                if !std::mem::replace(&mut self.in_faces, true) {
                    self.text.push_str("\nf");
                }
                corner.write(form, &mut self.text);
            }
            group.corners.push(latest.number);
        }
    }

    /// Ends the text, and gives a group for each mesh that tobj will make of it.
    pub fn finish(mut self) -> Vec<Group> {
        self.send(String::new());
        self.groups
    }

    fn send_if_full(&mut self) {
        if self.text.len() >= BATCH_BYTES {
            self.send(String::with_capacity(BATCH_BYTES + BATCH_BYTES / 64));
        }
    }

    fn send(&mut self, next: String) {
        // If tobj has stopped listening, it has an error of its own to report.
        drop(self.sender.send(std::mem::replace(&mut self.text, next)));
    }
}

impl Group {
    fn new(material: u32, form: [bool; 3]) -> Self {
        Self { material, runs: Vec::new(), corners: Vec::new(), positions: Vec::new(), form }
    }

    fn count_face(&mut self, corners_each: u32, smoothing: Smoothing) {
        match self.runs.last_mut() {
            Some(run) if (run.corners_each, run.smoothing) == (corners_each, smoothing) => {
                run.faces += 1;
            }
            _ => self.runs.push(Run { faces: 1, corners_each, smoothing }),
        }
    }
}

impl BufRead for Batches {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        while self.read == self.batch.len()
            && let Ok(batch) = self.receiver.recv()
        {
            (self.batch, self.read) = (batch, 0);
        }
        Ok(&self.batch.as_bytes()[self.read..])
    }

    fn consume(&mut self, count: usize) {
        self.read += count;
    }
}

impl Read for Batches {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        let count = self.fill_buf()?.read(out)?;
        self.consume(count);
        Ok(count)
    }
}
