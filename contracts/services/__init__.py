"""What changes a contract. Each service is one transaction under the lock of the agreement's auction."""
