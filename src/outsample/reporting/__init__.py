"""Tables, the plot style, the audit and the HTML report."""
