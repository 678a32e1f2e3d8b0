"""One function per command, and the resumable stages behind the long ones."""
