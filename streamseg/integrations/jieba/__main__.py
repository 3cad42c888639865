from streamseg.cli.jieba import main

if __name__ == "__main__":
    main()
