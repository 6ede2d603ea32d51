"""What valid input is: the design file, file readers and Pandera schemas."""
