"""A made-up home, and what people might say in it. All of it is model-written."""

import itertools

AREAS = ("Kitchen", "Living Room", "Bedroom", "Bathroom", "Office", "Hallway", "Garage", "Garden", "Dining Room")
FLOORS = ("Upstairs", "Downstairs")
DEVICES = {
    "light": "Desk Lamp, Floor Lamp, Reading Light, Porch Light, Bedside Lamp, Ceiling Light, Chandelier, Night Light, "
    "Mirror Light, Island Pendants, Stair Lights, Christmas Tree, TV Backlight, Patio Lights, Closet Light",
    "switch": "Coffee Maker, Kettle, Dishwasher, Heater, Humidifier, Printer, Fountain, Electric Blanket",
    "fan": "Ceiling Fan, Extractor Fan, Tower Fan",
    "cover": "Garage Door, Bedroom Blinds, Living Room Curtains, Skylight",
    "lock": "Front Door, Back Door, Side Gate",
    "climate": "Thermostat, Air Conditioner",
    "media_player": "TV, Speaker, Radio",
    "scene": "Movie Night, Dinner, Relax",
    "script": "Good Morning, Bedtime",
    "sensor": "Outside Temperature, Power Usage",
    "binary_sensor": "Mailbox",
    "vacuum": "Robot",
    "person": "Alice",
    "weather": "Forecast",
    "valve": "Sprinkler",
}
TRIGGERS = ("party time", "I am leaving", "(feed|give food to) the cat", "it's time for [a] coffee", "find my phone")

# Dev has every other line of each of these, and test the rest.
COMMANDS = """
turn on the desk lamp
turn off the floor lamp
turn off the reading light
turn on the porch light
turn the bedside lamp off
turn the chandelier on
switch on the coffee maker
switch off the kettle
turn off the heater
turn on the humidifier
switch the printer off
switch the fountain on
turn on the christmas tree
turn off the electric blanket
please turn off the night light
can you turn on the stair lights
turn on the kitchen lights
turn off the bedroom lights
turn off the lights in the office
turn on the lights in the living room
turn off all the lights
turn on the lights
lights off
turn the lights off
bathroom lights on
hallway lights off
turn off the lights upstairs
turn on the downstairs lights
turn on the ceiling fan
turn off the extractor fan
turn off the fan in the bedroom
turn on the fan in the office
set the desk lamp to fifty percent
set the floor lamp brightness to thirty percent
set the kitchen brightness to eighty percent
set the brightness in the bedroom to fifteen percent
set the bedside lamp to red
make the reading light blue
set the lights in the living room to green
turn the office purple
set the ceiling light temperature to warm white
set the chandelier brightness to maximum
set the tower fan speed to forty percent
set the ceiling fan to seventy five percent
open the garage door
close the garage door
close the bedroom blinds
open the living room curtains
open the curtains in the dining room
close the blinds in the office
set the skylight to twenty percent
set the bedroom blinds to sixty percent
lock the front door
unlock the front door
unlock the back door
lock the back door
lock the side gate
unlock the side gate
is the front door locked
is the garage door open
is the coffee maker on
is the dishwasher off
are any lights on
which lights are on
how many lights are on in the kitchen
are all the doors locked
what is the outside temperature
what is the power usage
what's the temperature
what is the temperature in the bedroom
set the temperature to twenty one degrees
set the temperature to sixty eight degrees
set the thermostat to nineteen degrees
set the air conditioner to seventy two degrees
activate movie night
activate the dinner scene
run good morning
run the bedtime script
set a timer for five minutes
set a timer for ten minutes
start a timer for forty five seconds
set a timer for thirty seconds
set a timer for two hours and five minutes
set a timer for one hour and twenty minutes
set a fifteen minute timer
start a fifty minute timer
set a timer for half an hour
create a timer for three hours
cancel the timer
cancel all timers
pause the timer
resume the timer
add two minutes to the timer
remove one minute from my timer
how much time is left on the timer
timer status
pause the music
resume the music
next track
previous song
pause the TV
mute the speaker
turn the volume up
turn the volume down
set the volume to forty percent
set the radio volume to twenty five percent
turn on the TV
turn off the radio
what time is it
what's the date
what's the weather like
what is the weather
where is Alice
start the robot
vacuum the kitchen
return the robot to base
open the sprinkler
close the sprinkler
never mind
could you turn off the patio lights for me
""".strip().splitlines()

SAID_TRIGGERS = ("party time", "I am leaving", "feed the cat", "give food to the cat", "it's time for a coffee")
SAID_TRIGGERS += ("it's time for coffee", "find my phone", "party time")

# Assist needs free text for some of these, and does not understand the others. None may get a transcript.
NEAR_TALK = """
add milk to my shopping list
add bananas to the shopping list
play some jazz
play the beatles in the kitchen
turn off the lights in five minutes
turn on the heater in ten minutes
set a pizza timer for twelve minutes
set a timer for eight minutes called eggs
broadcast dinner is ready
announce that it is time to go
don't turn off the lights
do not unlock the front door
I turned on the desk lamp
he locked the back door
turn on the oven
turn off the washing machine
open the fridge
lock the shed
set an alarm for seven o'clock
wake me up at six
who left the garage door open
the kitchen lights are too bright
what is the capital of France
how far away is the moon
call my mother
send a message to Bob
turn left at the lights
we need a new coffee maker
turn on the toaster
unlock the car
is it going to rain tomorrow
tell me a joke
""".strip().splitlines()

# These hold a command, or sound like one, but ask for something else. None may get a transcript.
NOT_QUITE_COMMANDS = """
turn off the kitchen lights in ten minutes
close the bedroom blinds in seven minutes
in five minutes turn off the heater
after two minutes turn on the kettle
turn on the coffee maker in an hour
switch off the radio in six hours
lock the front door in two minutes
open the garage door in nine seconds
turn the lights off after ten minutes
unlock the side gate after lunch
turn on the heater tomorrow
turn on the porch light tonight
turn on the lights at six
close the skylight at noon
turn off all the lights except the kitchen
turn on the lights but not the lamp
turn off the kettle and the heater
turn on the TV and the radio
turn off the lights later
turn on the humidifier soon
don't unlock the back door
don't close the garage door
do not lock the side gate
do not turn on the fountain
never open the garage door
please don't turn off the heater
I'll lock the front door
I'll open the sprinkler
did you turn off the lights
did you unlock the back door
did I close the garage door
should I turn on the heater
cancel the pizza timer
cancel the bread timer
pause the egg timer
stop the tea timer
set a tea timer for three minutes
set a timer for six minutes named toast
put tea on the list
add ham to my list
play queen
play blur
play music
play a song
play radio one
play the blues
announce lunch
broadcast bedtime
""".strip().splitlines()

_PLACES = "North South East West Upper Lower Left Right Small Large Guest Main Corner Old New Spare".split()  # noqa: SIM905


def entities(count=None):
    """By their ids. A home of more than these devices has each of them again, with a word before its name."""
    own = [(domain, name) for domain, names in DEVICES.items() for name in names.split(", ")]
    more = ((domain, f"{place} {name}") for place in _PLACES for domain, name in own)
    devices = itertools.islice(itertools.chain(own, more), count or len(own))
    return {f"{domain}.{name.lower().replace(' ', '_')}": name for domain, name in devices}
