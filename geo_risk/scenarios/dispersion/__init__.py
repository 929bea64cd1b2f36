"""How a puff or a plume thins as it drifts: the dense and the passive model, joined."""
