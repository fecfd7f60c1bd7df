"""What the outputs for smart devices, programs and streams share."""
