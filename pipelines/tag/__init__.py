"""The tagging job and the folder that it keeps."""
