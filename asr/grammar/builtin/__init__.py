"""The built-in grammars of VoiceXML 2.0: boolean, digits, number, currency, date, time and phone."""
