// A shader that is pasted into the gallery takes the place of this text.
