//! Writing a file so that it stays the same file, and never holds half of its new content.

use std::fs::{self, File};
use std::io::{self, Seek, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use super::FileError;

/// As on Linux.
const MOST_LINKS: usize = 40;

/// Whether both name one regular file, through any kind of link.
pub fn is_same_file(one: &Path, other: &Path) -> bool {
    // Opening a pipe to compare it would block.
    one.is_file() && other.is_file() && same_file::is_same_file(one, other).unwrap_or(false)
}

/// Where symbolic links lead, whether or not anything is there yet.
fn destination(path: &Path) -> io::Result<PathBuf> {
    let mut path = std::path::absolute(path)?;
    for _ in 0..MOST_LINKS {
        let Ok(target) = fs::read_link(&path) else { return Ok(path) };
        path.pop();
        path.push(target);
    }
    Err(io::Error::other("its symbolic links form a loop"))
}

fn temporary_beside(path: &Path) -> io::Result<NamedTempFile<File>> {
    // A plain new file gets the user's usual permissions, which a temporary one would not.
    tempfile::Builder::new().make_in(path.parent().unwrap_or(path), |name| File::create_new(name))
}

/// A new file that can take the place of `existing` with nothing lost, if one can be made.
fn replacement(existing: &File, path: &Path) -> Option<NamedTempFile<File>> {
    let (metadata, fresh) = (existing.metadata().ok()?, temporary_beside(path).ok()?);
    #[cfg(unix)]
    {
        use std::os::unix::fs::{MetadataExt, fchown};

        use xattr::FileExt;
        if metadata.nlink() > 1 {
            return None;
        }
        fchown(fresh.as_file(), Some(metadata.uid()), Some(metadata.gid())).ok()?;
        for name in existing.list_xattr().into_iter().flatten() {
            fresh.as_file().set_xattr(&name, &existing.get_xattr(&name).ok()??).ok()?;
        }
    }
    fresh.as_file().set_permissions(metadata.permissions()).ok()?;
    Some(fresh)
}

fn fill(mut file: &File, bytes: &[u8]) -> io::Result<()> {
    file.rewind()?;
    file.write_all(bytes)?;
    file.set_len(bytes.len() as u64)?;
    file.sync_all()
}

/// The old content is put back if the new does not fit.
fn overwrite(file: &File, path: &Path, bytes: &[u8]) -> io::Result<()> {
    let before = fs::read(path);
    let outcome = fill(file, bytes);
    if let (Err(_), Ok(before)) = (&outcome, before) {
        _ = fill(file, &before);
    }
    outcome
}

/// Renames a finished copy over `path`, which is atomic. Where that would cut a hard link or change
/// the owner, or the folder does not allow it, the file is written in place.
pub fn write_file(path: &Path, bytes: &[u8]) -> Result<(), FileError> {
    let path = destination(path)?;
    let existing = match fs::metadata(&path) {
        Ok(metadata) if !metadata.is_file() => return Err(FileError::NotRegular),
        Ok(metadata) if metadata.permissions().readonly() => return Err(FileError::ReadOnly),
        // Renaming asks only the folder, so opening is what asks whether this user may write.
        Ok(_) => File::options().write(true).open(&path)?,
        Err(_) => {
            let fresh = temporary_beside(&path)?;
            fill(fresh.as_file(), bytes)?;
            return Ok(fresh.persist(&path).map(drop).map_err(|failure| failure.error)?);
        }
    };
    if let Some(fresh) = replacement(&existing, &path) {
        fill(fresh.as_file(), bytes)?;
        // A file that is a mount point, or open elsewhere on Windows, cannot be renamed over.
        if fresh.persist(&path).is_ok() {
            return Ok(());
        }
    }
    Ok(overwrite(&existing, &path, bytes)?)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn folder_with_file() -> (tempfile::TempDir, PathBuf) {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("a.fun");
        write_file(&path, b"111").unwrap();
        (folder, path)
    }

    #[test]
    fn saving_replaces_the_content_and_leaves_nothing_beside_it() {
        let (folder, path) = folder_with_file();
        write_file(&path, b"2").unwrap();
        assert_eq!(fs::read(&path).unwrap(), b"2");
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
    }

    #[test]
    fn a_read_only_file_is_left_alone() {
        let (_folder, path) = folder_with_file();
        let mut permissions = fs::metadata(&path).unwrap().permissions();
        permissions.set_readonly(true);
        fs::set_permissions(&path, permissions).unwrap();
        assert_eq!(write_file(&path, b"2").unwrap_err().to_string(), "the file is read-only");
        assert_eq!(fs::read(&path).unwrap(), b"111");
    }

    #[cfg(unix)]
    #[test]
    fn links_of_every_kind_survive() {
        use std::os::unix::fs::symlink;
        let (folder, real) = folder_with_file();
        let [hard, soft, dangling, circular, absent] =
            ["hard", "soft", "dangling", "circular", "absent"].map(|name| folder.path().join(name));
        fs::hard_link(&real, &hard).unwrap();
        symlink("a.fun", &soft).unwrap();
        symlink("absent", &dangling).unwrap();
        symlink("circular", &circular).unwrap();
        write_file(&soft, b"2").unwrap();
        write_file(&dangling, b"3").unwrap();
        assert!(write_file(&circular, b"4").is_err() && is_same_file(&soft, &hard));
        assert!(soft.is_symlink() && dangling.is_symlink() && circular.is_symlink());
        assert_eq!([hard, absent].map(|path| fs::read(path).unwrap()), [b"2", b"3"]);
    }

    #[cfg(unix)]
    #[test]
    fn the_owner_and_the_mode_stay_and_a_special_file_is_refused() {
        use std::os::unix::fs::{MetadataExt, PermissionsExt, chown};
        let (folder, path) = folder_with_file();
        // Only the superuser can give a file away; for anyone else it stays their own.
        _ = chown(&path, Some(4321), Some(4321));
        fs::set_permissions(&path, fs::Permissions::from_mode(0o640)).unwrap();
        let identity =
            || fs::metadata(&path).map(|own| (own.uid(), own.gid(), own.mode())).unwrap();
        let before = identity();
        write_file(&path, b"2").unwrap();
        assert_eq!(identity(), before);

        let socket = folder.path().join("socket");
        let _listener = std::os::unix::net::UnixListener::bind(&socket).unwrap();
        assert!(matches!(write_file(&socket, b"2"), Err(FileError::NotRegular)));
    }
}
