"""Making a fishery from people's tables and a form, and changing one."""
