"""What statsmodels' results have and ours do not, with the reason."""

_REASONS = {
    "llf llnull llr llr_pvalue prsquared aic bic hqic info_criteria compare_lr_test": (
        "the method has no likelihood. It leaves the errors' distribution and dynamics open, "
        "and a criterion that took them for independent normals would mislead. To compare "
        "models, test the restriction between them with f_test"
    ),
    "fvalue f_pvalue compare_f_test compare_lm_test": (
        "an F-test from sums of squares is not valid on persistent series. Test the slopes "
        "with f_test or wald_test_terms"
    ),
    "scale mse_resid mse_model mse_total normalized_cov_params": (
        "the standard errors do not come from the residuals' variance. See cov_params, and "
        "long_run_variance where the method estimates one"
    ),
    "get_robustcov_results HC0_se HC1_se HC2_se HC3_se": (
        "the robust standard errors of least squares are not valid on persistent series. "
        "Where the method can allow a changing variance, fit takes cov_type='robust'"
    ),
    "get_influence outlier_test": (
        "measures of influence assume least squares with independent errors. See plot_resid"
    ),
    "forecast get_forecast": (
        "the regression does not forecast its regressors. Pass their values to predict, or "
        "for a cointegrating regression use error_correction().get_forecast"
    ),
}
REASONS = {name: reason for names, reason in _REASONS.items() for name in names.split()}
