"""The Myo armband, over Bluetooth LE or its own USB dongle."""
