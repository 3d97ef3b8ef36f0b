//! Where `DATABASE_URL` and the data folder say that the database is.

use std::path::{Path, PathBuf};

use anyhow::{Context, anyhow, bail};

use super::SQLITE_FILE;

pub(crate) enum Location<'a> {
    Sqlite(PathBuf),
    Postgres(&'a str),
}

impl<'a> Location<'a> {
    pub fn of(url: Option<&'a str>, data_dir: &Path) -> anyhow::Result<Self> {
        match url.map(|url| (url, url.split_once(':'))) {
            None => Ok(Self::Sqlite(data_dir.join(SQLITE_FILE))),
            Some((url, Some(("postgres" | "postgresql", _)))) => Ok(Self::Postgres(url)),
            Some((_, Some(("sqlite", rest)))) => {
                let path = rest.strip_prefix("//").unwrap_or(rest).split('?').next().unwrap_or_default();
                if path.is_empty() || path == ":memory:" {
                    bail!("a sqlite: DATABASE_URL must name a file");
                }
                Ok(Self::Sqlite(PathBuf::from(&*percent_encoding::percent_decode_str(path).decode_utf8_lossy())))
            }
            Some(_) => bail!("DATABASE_URL must start with postgres:// or sqlite:"),
        }
    }
}

/// Connecting to it creates the file if need be.
/// Gives the URL. A new file is made here, so that only its owner can read it, and the WAL that takes its mode.
pub(super) fn prepare_sqlite(path: &Path) -> anyhow::Result<String> {
    let mut file = std::fs::File::options();
    #[cfg(unix)]
    std::os::unix::fs::OpenOptionsExt::mode(&mut file, 0o600);
    // Opening the database names any cause but that it exists.
    file.write(true).create_new(true).open(path).ok();
    let mut url = url::Url::from_file_path(std::path::absolute(path)?)
        .map_err(|()| anyhow!("{} is not a usable path", path.display()))?;
    url.set_query(Some("mode=rwc"));
    Ok(url.as_str().replacen("file:", "sqlite:", 1))
}

pub(crate) fn create_data_dir(data_dir: &Path) -> anyhow::Result<()> {
    let mut folder = std::fs::DirBuilder::new();
    #[cfg(unix)]
    std::os::unix::fs::DirBuilderExt::mode(&mut folder, 0o700);
    let created = folder.recursive(true).create(data_dir);
    created.with_context(|| format!("could not create the data folder {}", data_dir.display()))
}

/// The folder that holds `file`.
pub(crate) fn folder_of(file: &Path) -> &Path {
    file.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// Makes a new or renamed file's name survive a power cut.
pub(crate) fn sync_name(file: &Path) -> std::io::Result<()> {
    if cfg!(unix) { std::fs::File::open(folder_of(file))?.sync_all() } else { Ok(()) }
}
