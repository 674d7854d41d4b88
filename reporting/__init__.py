"""What those who do not bid see: the commission's pages, the utility's view, reports and the public site."""

import aliases

aliases.keep(__name__)
