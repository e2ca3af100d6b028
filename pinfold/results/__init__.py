"""What Pinfold answers. The library, the command and the service return these same fields."""
