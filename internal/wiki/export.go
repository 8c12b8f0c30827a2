package wiki

// exportGenerator names the program in an export's <generator>.
const exportGenerator = "Stet"
