"""Reading what people type, on the command line and in ParaView's tables. Nothing is ever evaluated."""
