"""Every form of X behind one interface, which also says how accurately each feature is known."""
