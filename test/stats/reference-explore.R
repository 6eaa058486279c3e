# The expected values of explore-sections.test.ts. Its argument is the results.csv of the study in
# test/support/trial-cohort.ts:
# Rscript test/stats/reference-explore.R results.csv
suppressMessages({library(survival); library(lme4); library(pROC)})
all <- read.csv(commandArgs(TRUE)[1])
d <- all[all$reported == "yes" & !is.na(all$vi_min), ]
d$z <- d$vi_min / sd(d$vi_min)
show <- function(name, ...) cat(name, format(c(...), digits = 7), "\n")
show("logistic", coef(summary(glm(died ~ z, binomial, d, epsilon = 1e-12)))["z", c(1, 4)])
show("adjusted", coef(summary(glm(died ~ z + age + sex, binomial, d, epsilon = 1e-12)))["z", c(1, 4)])
curves <- lapply(d[c("vi_min", "qrst_rms_mv_ms")], function(x) roc(d$died, x, direction = "<", quiet = TRUE))
show("rival", auc(curves[[1]]) - auc(curves[[2]]), roc.test(curves[[1]], curves[[2]])$p.value)
show("cutoff", coords(curves[[1]], "best")$threshold)
time <- Surv(d$follow_up_days, d$died)
cox <- coxph(time ~ z, d)
show("cox", coef(summary(cox))[c(1, 5)], cox.zph(cox)$table[1, 3])
halves <- survdiff(time ~ I(vi_min <= median(vi_min)), d)
show("log-rank", halves$obs[1] - halves$exp[1], 1 - pchisq(halves$chisq, 1))
show("kaplan-meier", summary(survfit(time ~ 1), times = 600)$surv)
at <- function(treatment) all$vi_min[all$treatment == treatment]
paired <- t.test(at("drug A"), at("placebo"), paired = TRUE)
show("paired", paired$estimate, paired$p.value)
show("mixed", coef(summary(lmer(vi_mean ~ rr_ms + (rr_ms | person), transform(all, rr_ms = (rr_ms - 850) / 100))))[2, 1:2] / 100)
all$usual <- ave(all$rr_ms, all$person) / 100
all$change <- all$rr_ms / 100 - all$usual
show("within", coef(summary(lmer(vi_mean ~ change + usual + (change | person), all)))[2, 1:2] / 100)
