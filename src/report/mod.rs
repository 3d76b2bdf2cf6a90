//! One self-contained HTML page for a market or a batch.
