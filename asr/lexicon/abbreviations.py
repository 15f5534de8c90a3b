"""English abbreviations and units, by their spelling in lower case."""

TITLES = {
    "dr": ("doctor", "drive"), "st": ("saint", "street"), "mr": ("mister",), "mrs": ("missus",), "ms": ("miz",),
    "prof": ("professor",), "jr": ("junior",), "sr": ("senior",), "ave": ("avenue",), "rd": ("road",),
    "mt": ("mount",), "blvd": ("boulevard",), "dept": ("department",), "vs": ("versus",), "etc": ("et cetera",),
    "ltd": ("limited",), "ft": ("fort", "feet"), "ok": ("okay",), "hwy": ("highway",), "ln": ("lane",),
    "bldg": ("building",), "bdrm": ("bedroom",), "approx": ("approximately",), "misc": ("miscellaneous",),
    "sgt": ("sergeant",), "capt": ("captain",), "govt": ("government",), "intl": ("international",),
}  # fmt: skip

SLASHED = {
    "w/": ("with",), "w/o": ("without",), "w/out": ("without",), "c/o": ("care of",),
    "b/w": ("black and white", "between", "b. w."), "n/a": ("not applicable", "not available", "n. a."),
}  # fmt: skip

# These are also words or initials, so they are abbreviations only before a number.
BEFORE_A_NUMBER = {
    "no": ("number",), "nr": ("number",), "num": ("number",), "nos": ("numbers",), "vol": ("volume",), "pt": ("part",),
    "pg": ("page",), "ep": ("episode",), "fig": ("figure",), "rm": ("room",), "apt": ("apartment",), "ste": ("suite",),
    "fl": ("floor",), "flr": ("floor",), "ext": ("extension",), "lvl": ("level",), "ch": ("channel", "chapter"),
}  # fmt: skip

# One of the unit, and several. These are no words, so they are units wherever they stand.
UNITS = {
    "mg": ("milligram", "milligrams"), "mcg": ("microgram", "micrograms"), "μg": ("microgram", "micrograms"),
    "kg": ("kilogram", "kilograms", "kilo", "kilos"), "lb": ("pound", "pounds"), "lbs": ("pound", "pounds"),
    "ml": ("milliliter", "milliliters"), "cl": ("centiliter", "centiliters"), "dl": ("deciliter", "deciliters"),
    "tsp": ("teaspoon", "teaspoons"), "tbsp": ("tablespoon", "tablespoons"),
    "cm": ("centimeter", "centimeters"), "km": ("kilometer", "kilometers"), "yd": ("yard", "yards"),
    "mph": ("mile per hour", "miles per hour", "miles an hour"), "kph": ("kilometers per hour", "kilometers an hour"),
    "km/h": ("kilometers per hour", "kilometers an hour"), "m/s": ("meters per second",),
    "hr": ("hour", "hours"), "hrs": ("hour", "hours"), "mins": ("minutes",), "secs": ("seconds",),
    "hz": ("hertz",), "khz": ("kilohertz",), "mhz": ("megahertz",), "ghz": ("gigahertz",),
    "db": ("decibel", "decibels"),
    "kb": ("kilobyte", "kilobytes"), "mb": ("megabyte", "megabytes"), "gb": ("gigabyte", "gigabytes", "gigs"),
    "tb": ("terabyte", "terabytes"), "kw": ("kilowatt", "kilowatts"), "kwh": ("kilowatt hour", "kilowatt hours"),
    "kcal": ("kilocalories", "calories"),
    "°c": ("degrees celsius", "degree celsius", "degrees centigrade", "degrees", "celsius"),
    "°f": ("degrees fahrenheit", "degree fahrenheit", "degrees", "fahrenheit"),
}  # fmt: skip

# These are also letters or words, so they are units only after a number.
UNITS_AFTER_A_NUMBER = {
    "g": ("gram", "grams"), "l": ("liter", "liters"), "m": ("meter", "meters", "million", "minutes"),
    "mm": ("millimeter", "millimeters"), "mi": ("mile", "miles"), "in": ("inch", "inches"), "ft": ("foot", "feet"),
    "oz": ("ounce", "ounces"), "gal": ("gallon", "gallons"), "s": ("second", "seconds"), "sec": ("second", "seconds"),
    "ms": ("millisecond", "milliseconds"), "min": ("minute", "minutes"), "h": ("hour", "hours"),
    "w": ("watt", "watts"), "v": ("volt", "volts"), "k": ("thousand",), "x": ("times", "by"),
    "am": ("a. m.",), "pm": ("p. m.",),
}  # fmt: skip

SHORT_MONTHS = {
    "jan": "january", "feb": "february", "mar": "march", "apr": "april", "jun": "june", "jul": "july", "aug": "august",
    "sep": "september", "sept": "september", "oct": "october", "nov": "november", "dec": "december",
}  # fmt: skip

SCALES = {"k": "thousand", "m": "million", "b": "billion", "bn": "billion"}
