paper: {draws: 1000}
smoke: {draws: 100}
