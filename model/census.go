package model

// Census is a wiki's size.
type Census struct {
	Pages int
	// ContentPages are those in the content namespaces that are no redirects.
	ContentPages     int
	Revisions        int
	Accounts, Sysops int
}

// CategorySize counts a category's members. Pages are those that are neither files nor subcategories.
type CategorySize struct {
	Pages, Files, Subcategories int
}
