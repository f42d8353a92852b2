"""The estimators that work on low-frequency transforms: TA-OLS, its modified form, and TIV."""
