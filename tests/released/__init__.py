"""Earlier releases' programs and files, replayed against today's code."""

RELEASES = ["f6ecf7d", "f6521fd", "3c597d4"]
