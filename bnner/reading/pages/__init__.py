"""From a newspaper's web page to its article. Needs the `html` extra."""

import warnings

# urllib3 warns of a SOCKS module that trafilatura looks for, and that nothing here uses.
warnings.filterwarnings("ignore", message="SOCKS support in urllib3")
