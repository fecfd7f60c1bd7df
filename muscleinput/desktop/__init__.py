"""What differs between operating systems and display servers."""
