"""What valid data is: the Pandera schemas, the design file, and the errors."""
