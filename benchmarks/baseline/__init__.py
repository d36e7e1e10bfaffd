"""What an agency would otherwise build: the stock admin and django-import-export over one flat table."""
