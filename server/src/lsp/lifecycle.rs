//! What decides when and how the process ends.

use std::sync::OnceLock;
use std::time::Duration;

#[derive(Default)]
pub struct Lifecycle {
    client_process: OnceLock<u32>,
    shut_down: OnceLock<()>,
}

const CLIENT_POLL: Duration = Duration::from_secs(3);

impl Lifecycle {
    pub fn shut_down(&self) {
        _ = self.shut_down.set(());
    }

    pub fn was_shut_down(&self) -> bool {
        self.shut_down.get().is_some()
    }

    /// The end of the input tells that too, unless another process has inherited the pipe.
    pub async fn client_death(&self) {
        while self.client_process.get().is_none_or(|&process| is_alive(process)) {
            tokio::time::sleep(CLIENT_POLL).await;
        }
    }

    /// A process that cannot be seen now, from a container or on a system without `/proc`, is not watched.
    pub fn watch(&self, process: u32) {
        if is_alive(process) {
            _ = self.client_process.set(process);
        }
    }
}

/// A process that has ended stays in `/proc`, as a zombie, until its parent asks for its status.
fn is_alive(process: u32) -> bool {
    std::fs::read(format!("/proc/{process}/status"))
        .is_ok_and(|status| !String::from_utf8_lossy(&status).contains("\nState:\tZ"))
}
