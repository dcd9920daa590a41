"""Quality control: a status and a reason for every sample."""
