"""What every report shares: columns of `_text`, and the frame of an `_html` page."""
