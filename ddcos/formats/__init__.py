"""Files in and out. Private: users reach it through `ddcos.load`, `ddcos.save` and the commands."""
