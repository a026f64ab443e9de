"""The colours and the scale of every figure, whether the browser or Matplotlib draws it."""

# Okabe and Ito's colours, which stay distinct under colour blindness.
BLUE, ORANGE, GREEN, PINK, RED, SKY = (
    "#0072B2", "#E69F00", "#009E73", "#CC79A7", "#D55E00", "#56B4E9"
)  # fmt: skip
COLOURS = (BLUE, ORANGE, GREEN, PINK, RED, SKY)
INK, GREY = "#222222", "#888888"
PALETTE = dict(zip(("blue", "orange", "green", "pink", "red", "sky"), COLOURS, strict=True))
PALETTE |= {"ink": INK, "grey": GREY, "page": "#FFFFFF"}
PALETTE |= {"violet": "#7B3FB8", "olive": "#7D8A00"}  # for the last of ten numbered candidates

PIXELS_PER_INCH = 104
