"""Risk maps around hazardous sites, from GIS layers."""
