"""The local page of ``cspls serve``. See docs/guides/page.md.

Read app.py first: it has the routes, behind guard.py. form.py turns the command line's flags into
fields, orders.py reads a cut list, searching.py runs a search, and results.py shows and exports
plans. The browser's side is in static/, from main.js. The browser holds the files and the plans,
as saved JSON, and sends them with each request that needs them.
"""
