"""What a protocol is, and the steps that several protocols compose alike."""
