"""One package a study: experiments that compute, apart from exhibits that present."""
