//! Writing a file whole or not at all, and never over what is not meant to be replaced.

use std::fs::{self, File};
use std::io::{self, Write};
use std::os::unix::fs::{MetadataExt, fchown};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use crate::input::error::WriteError;

/// Linux gives up after as many.
const MOST_LINKS: usize = 40;

/// Replaces the file at `path` in one step, so that a crash or a full disk leaves the old one.
///
/// A symbolic link is followed, and a read-only file is refused. A device, a pipe or an open
/// descriptor such as `/dev/stdout` is written to as it is.
pub fn write_atomically(path: impl AsRef<Path>, contents: &[u8]) -> Result<(), WriteError> {
    let path = path.as_ref();
    Destination::of(path)
        .and_then(|it| it.write(contents))
        .map_err(|source| WriteError {
            file: path.to_owned(),
            source,
        })
}

/// Fails where [`write_atomically`] would, as far as that is known beforehand. It changes no file.
pub fn check_writable(path: impl AsRef<Path>) -> Result<(), WriteError> {
    let path = path.as_ref();
    let checked = Destination::of(path).and_then(|destination| match destination {
        Destination::File(target) => stand_in_for(&target).map(drop),
        _ => Ok(()),
    });
    checked.map_err(|source| WriteError {
        file: path.to_owned(),
        source,
    })
}

/// Like [`write_atomically`] for an ordinary file. The new file is locked before it takes the old
/// one's place, and is returned open at its end.
pub(crate) fn write_locked(path: &Path, contents: &[u8]) -> io::Result<File> {
    match Destination::of(path)? {
        // Nobody else knows the new file yet, so locking fails only where there are no locks.
        Destination::File(target) => replace(&target, contents, |file| _ = file.try_lock()),
        _ => Err(io::Error::other("it is not an ordinary file")),
    }
}

pub(crate) fn make_folder(folder: &Path) -> Result<(), WriteError> {
    fs::create_dir_all(folder).map_err(|source| WriteError {
        file: folder.to_owned(),
        source,
    })
}

enum Destination {
    Output,
    Errors,
    /// A device, a pipe or another descriptor, which must stay what it is.
    Stream(PathBuf),
    /// An ordinary file or none yet, behind all links.
    File(PathBuf),
}

impl Destination {
    fn of(path: &Path) -> io::Result<Self> {
        let mut path = std::path::absolute(path)?;
        for _ in 0..MOST_LINKS {
            let (Some(folder), Some(name), false) =
                (path.parent(), path.file_name(), path.is_dir())
            else {
                return Err(io::Error::new(
                    io::ErrorKind::IsADirectory,
                    "it is a folder",
                ));
            };
            if !folder.is_dir() {
                return Err(io::Error::new(
                    io::ErrorKind::NotFound,
                    "its folder does not exist",
                ));
            }
            if holds_own_descriptors(folder) {
                return Ok(match name.to_str() {
                    Some("1") => Self::Output,
                    Some("2") => Self::Errors,
                    _ => Self::Stream(path),
                });
            }
            match fs::read_link(&path) {
                Ok(target) => path = folder.join(target),
                Err(_) if path.exists() && !path.is_file() => return Ok(Self::Stream(path)),
                Err(_) => return Ok(Self::File(path)),
            }
        }
        Err(io::Error::other("its symbolic links lead in a circle"))
    }

    fn write(self, contents: &[u8]) -> io::Result<()> {
        let write_to =
            |stream: &mut dyn Write| stream.write_all(contents).and_then(|()| stream.flush());
        match self {
            Self::Output => write_to(&mut io::stdout()),
            Self::Errors => write_to(&mut io::stderr()),
            Self::Stream(path) => write_to(&mut File::options().append(true).open(path)?),
            Self::File(target) => replace(&target, contents, |_| {}).map(drop),
        }
    }
}

fn replace(target: &Path, contents: &[u8], prepare: impl FnOnce(&File)) -> io::Result<File> {
    let mut file = stand_in_for(target)?;
    file.write_all(contents)?;
    sync(file.as_file())?;
    prepare(file.as_file());
    let file = file.persist(target).map_err(|error| error.error)?;
    // The new name outlasts a power cut only once its folder is on the disk. A folder that cannot
    // be opened for that still holds the whole file.
    if let Some(folder) = target.parent().and_then(|folder| File::open(folder).ok()) {
        _ = folder.sync_all();
    }
    Ok(file)
}

/// Waits until the file is on the disk. Some network shares do not offer that.
pub(crate) fn sync(file: &File) -> io::Result<()> {
    /// What macOS answers on such a share, and Rust has no kind for.
    const MACOS_UNSUPPORTED: [i32; 2] = [25, 45];
    let is_unsupported = |error: &io::Error| {
        matches!(
            error.kind(),
            io::ErrorKind::Unsupported | io::ErrorKind::InvalidInput
        ) || cfg!(target_os = "macos")
            && error
                .raw_os_error()
                .is_some_and(|code| MACOS_UNSUPPORTED.contains(&code))
    };
    file.sync_all().or_else(|error| {
        if is_unsupported(&error) {
            Ok(())
        } else {
            Err(error)
        }
    })
}

fn holds_own_descriptors(folder: &Path) -> bool {
    let both = (folder.canonicalize(), fs::canonicalize("/dev/fd"));
    matches!(both, (Ok(folder), Ok(own)) if folder == own)
}

/// An empty file beside `target` that may take its place.
fn stand_in_for(target: &Path) -> io::Result<NamedTempFile> {
    let existing = fs::metadata(target).ok();
    // Renaming asks only the folder's permission, so the file's own is checked here.
    if existing.as_ref().is_some_and(|it| {
        it.permissions().readonly() || File::options().append(true).open(target).is_err()
    }) {
        return Err(io::Error::new(
            io::ErrorKind::PermissionDenied,
            "it is read-only",
        ));
    }
    let create = |temporary: &Path| File::create_new(temporary);
    let file = tempfile::Builder::new()
        .prefix(".kopt-")
        .make_in(target.parent().unwrap_or(target), create);
    let file = file.map_err(|error| {
        io::Error::new(
            error.kind(),
            format!("no file can be made in its folder ({})", error.kind()),
        )
    })?;
    if let Some(existing) = existing {
        // Only root may give a file away, but anyone may keep a group that they are in.
        _ = fchown(file.as_file(), Some(existing.uid()), Some(existing.gid()))
            .or_else(|_| fchown(file.as_file(), None, Some(existing.gid())));
        file.as_file().set_permissions(existing.permissions())?;
    }
    Ok(file)
}
