from gcat.cli import main

main(prog_name="gcat")
