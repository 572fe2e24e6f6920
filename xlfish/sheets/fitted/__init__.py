"""What is done with any fitted model of a stock: its summary, its diagnostics, and Run all."""
