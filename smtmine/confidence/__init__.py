"""From a pair's scores to one probability: margins, selection and the cut."""
