"""An invented paper, which orders machines along one line. It shows how to add a paper."""
