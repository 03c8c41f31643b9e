"""The search for a certificate. Nothing here is trusted: the kernel checks what it finds."""
