"""Sites, dilution of precision and availability."""
