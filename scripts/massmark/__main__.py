from massmark.cli.main import main

main()
