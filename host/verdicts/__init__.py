"""An assessment's result as typed data; as JSON, words and tables when it is shown; and as a survey keeps it."""
