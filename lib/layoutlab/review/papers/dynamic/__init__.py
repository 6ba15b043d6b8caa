"""Nahavandi, Maddahi and Masehian: layouts that change from period to period."""
