from pdptw.cli import main

main()
