//! The backup's format, which every later release has to read. After its first line, each line is JSON:
//!
//! ```text
//! feedback-os backup 1
//! {"release":"0.1.0","schemaVersion":17,"keyId":"1a2b3c4d","takenAt":"2026-12-25T09:00:00.000Z","rows":1}
//! {"table":"server_facts","columns":["name","value"]}
//! ["vault_key_id","1a2b3c4d"]
//! {"sha256":"of every line above"}
//! ```

use std::fs::File;
use std::io::{BufRead, BufReader, BufWriter, Read, Seek, Write};

use anyhow::{Context, anyhow, bail, ensure};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_json::Value;
use sha2::{Digest, Sha256};

use crate::Time;
use crate::progress::{Meter, Report};

const MAGIC: &str = "feedback-os backup ";
const FORMAT: u32 = 1;
const CHECKSUM_START: &str = "{\"sha256\":\"";
/// Far more than any row, so that a damaged file cannot fill the memory.
const LONGEST_LINE: u64 = 256 << 20;
const BUFFER: usize = 256 << 10;

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Header {
    pub release: String,
    pub schema_version: i64,
    /// Names the key that its secrets are sealed with.
    pub key_id: String,
    pub taken_at: Time,
    pub rows: u64,
}

/// Comes before a table's rows.
#[derive(Serialize, Deserialize)]
pub(super) struct Heading {
    pub table: String,
    pub columns: Vec<String>,
}

pub(super) enum Entry {
    Heading(Heading),
    Row(Vec<Value>),
}

pub(super) struct Writer<'a> {
    out: BufWriter<&'a File>,
    hash: Sha256,
    line: Vec<u8>,
}

impl<'a> Writer<'a> {
    pub fn start(file: &'a File, header: &Header) -> std::io::Result<Self> {
        let line = format!("{MAGIC}{FORMAT}\n").into_bytes();
        let mut writer = Self { out: BufWriter::with_capacity(BUFFER, file), hash: Sha256::new(), line };
        writer.write(header)?;
        Ok(writer)
    }

    pub fn write(&mut self, entry: &impl Serialize) -> std::io::Result<()> {
        serde_json::to_writer(&mut self.line, entry)?;
        self.line.push(b'\n');
        self.hash.update(&self.line);
        self.out.write_all(&self.line)?;
        self.line.clear();
        Ok(())
    }

    pub fn finish(mut self) -> std::io::Result<()> {
        self.out.write_all(checksum_line(&self.hash).as_bytes())?;
        self.out.flush()?;
        self.out.get_ref().sync_all()
    }
}

fn checksum_line(hash: &Sha256) -> String {
    format!("{CHECKSUM_START}{}\"}}\n", hex::encode(hash.clone().finalize()))
}

pub(super) struct Reader<'a> {
    input: BufReader<&'a File>,
    hash: Sha256,
    line: Vec<u8>,
}

impl<'a> Reader<'a> {
    /// Reads the whole file once, so that nothing in it is believed before its checksum is.
    pub fn open(file: &'a File, report: Report<'_>) -> anyhow::Result<(Self, Header)> {
        ensure!(file.metadata()?.is_file(), "it is not a regular file");
        let mut trial = Self::at_start(file)?;
        let mut meter = Meter::start(report, "Checking bytes", file.metadata()?.len());
        meter.add(trial.line.len());
        while trial.advance()? {
            meter.add(trial.line.len());
        }
        meter.add(trial.line.len());

        let mut reader = Self::at_start(file)?;
        reader.advance()?;
        let header = reader.parse()?;
        Ok((reader, header))
    }

    /// `None` at the end, once the checksum has held.
    pub fn entry(&mut self) -> anyhow::Result<Option<Entry>> {
        if !self.advance()? {
            return Ok(None);
        }
        Ok(Some(if self.line.starts_with(b"[") { Entry::Row(self.parse()?) } else { Entry::Heading(self.parse()?) }))
    }

    /// The bytes of the last entry.
    pub fn entry_size(&self) -> usize {
        self.line.len()
    }

    fn at_start(mut file: &'a File) -> anyhow::Result<Self> {
        file.rewind()?;
        let (mut input, mut line) = (BufReader::with_capacity(BUFFER, file), Vec::new());
        input.by_ref().take(64).read_until(b'\n', &mut line)?;
        ensure!(!line.is_empty(), "it is empty");
        let format = str::from_utf8(&line).ok().and_then(|text| text.strip_prefix(MAGIC)?.trim().parse::<u32>().ok());
        let format = format.context("it is not a file that `feedback-os backup` wrote")?;
        ensure!(format <= FORMAT, "it was written by a newer release (format {format}); restore it with that release");
        Ok(Self { input, hash: Sha256::new_with_prefix(&line), line })
    }

    fn advance(&mut self) -> anyhow::Result<bool> {
        self.line.clear();
        let length = self.input.by_ref().take(LONGEST_LINE).read_until(b'\n', &mut self.line)?;
        ensure!((length as u64) < LONGEST_LINE, "it is damaged: a line has no end");
        ensure!(self.line.ends_with(b"\n"), "it is cut short: the checksum at its end is missing");
        if !self.line.starts_with(CHECKSUM_START.as_bytes()) {
            self.hash.update(&self.line);
            return Ok(true);
        }
        if self.line != checksum_line(&self.hash).as_bytes() {
            bail!("it is damaged: its checksum does not match");
        }
        ensure!(self.input.fill_buf()?.is_empty(), "it is damaged: something follows its checksum");
        Ok(false)
    }

    fn parse<T: DeserializeOwned>(&self) -> anyhow::Result<T> {
        // The parser's own words may quote the row.
        serde_json::from_slice(&self.line).map_err(|_| anyhow!("it is damaged: a line is not what the format says"))
    }
}
