"""The SQLite tables, the FAISS index that is derived from them, and model files."""
