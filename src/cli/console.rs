//! The console of Windows, where a program is made either for a console or for a window.
//!
//! Lucido is built as the first kind, and its package holds a copy of each.

use windows_sys::Win32::Storage::FileSystem::{FILE_TYPE_DISK, FILE_TYPE_PIPE, GetFileType};
use windows_sys::Win32::System::Console::{
    ATTACH_PARENT_PROCESS, AttachConsole, FreeConsole, GetConsoleProcessList, GetStdHandle,
    STD_ERROR_HANDLE,
};

/// How many processes share our console.
fn sharers() -> u32 {
    let mut processes = [0; 2];
    // SAFETY: the length is that of the buffer.
    unsafe { GetConsoleProcessList(processes.as_mut_ptr(), 2) }
}

/// Lets the window's copy print to the console that it was started from, if there is one.
pub fn attach() {
    // SAFETY: it takes no pointer. It fails, and changes nothing, if we have a console already.
    unsafe { AttachConsole(ATTACH_PARENT_PROCESS) };
}

/// Closes a console that was opened for this process alone, as by a double click.
pub fn close_if_ours() {
    if sharers() == 1 {
        // SAFETY: it takes no pointer, and writing to a closed console only fails.
        unsafe { FreeConsole() };
    }
}

fn is_redirected() -> bool {
    // SAFETY: neither takes a pointer, and a handle that is not valid has an unknown type.
    let kind = unsafe { GetFileType(GetStdHandle(STD_ERROR_HANDLE)) };
    matches!(kind, FILE_TYPE_DISK | FILE_TYPE_PIPE)
}

/// Says why the window did not open, where nobody would see that printed.
pub fn show_if_unseen(message: &str) {
    if sharers() == 0 && !is_redirected() {
        let dialog = rfd::MessageDialog::new().set_level(rfd::MessageLevel::Error);
        dialog.set_title("Lucido").set_description(message).show();
    }
}
