"""The entry point `bnner-worker`, under the name that installed scripts know."""

from .runners.sdk_worker import main

if __name__ == "__main__":
    main()
