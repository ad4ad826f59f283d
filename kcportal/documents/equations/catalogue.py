"""The equations that are not one method's own, written once in the notation that `notation` reads.

i and j are laboratories, l and h link laboratories, m a visit, and p a visit of the pilot. A method's own equations
stand beside its words, in `findings/estimators.py`.
"""

EQUATIONS = {
    # Reduction to one value a laboratory
    "own-uncertainty": r"u_{'own'}^2 = \bar{c}^2 + \frac{1}{R^2} ∑_m{r_m^2}",
    "direct-reduction": r"x = \frac{1}{R} ∑_m{y_m} ; u = u_{'own'}",
    "pilot-mean": r"P_m = \frac{b_m + a_m}{2}",
    "difference-absolute": r"δ_m = y_m − P_m ; x = \frac{1}{R} ∑_m{δ_m}",
    "difference-relative": r"δ_m = \frac{y_m}{P_m} − 1 ; x = \frac{1}{R} ∑_m{δ_m}",
    "transfer-absolute": r"t_m = \frac{|a_m − b_m|}{2 \sqrt{3}} ; u_{'transfer'}^2 = \frac{1}{R^2} ∑_m{t_m^2}",
    "transfer-relative": r"t_m = \frac{|a_m − b_m|}{2 \sqrt{3} |P_m|} ; u_{'transfer'}^2 = \frac{1}{R^2} ∑_m{t_m^2}",
    "pilot-uncertainty": r"u_{'pilot'}^2 = ∑_p{(g_p r_p)^2}",
    "difference-uncertainty": r"u^2 = u_{'own'}^2 + u_{'pilot'}^2 + u_{'transfer'}^2",
    "pilot-value": r"x = 0 ; u_{'own'} = \frac{1}{R} ∑_p{u_p}",
    "pilot-transfer": r"u_{'transfer'}^2 = \frac{1}{n − 1} ∑_j{u_{'transfer',j}^2}",
    "covariance": r"C_{ij} = ∑_p{g_{ip} g_{jp} r_p^2} ; C_{ii} = 0",
    "direct-reduction-transfer": r"x = \frac{1}{R} ∑_m{y_m} ; u^2 = u_{'own'}^2 + u_{'transfer'}^2",
    "correlation": r"C_{ij} = ρ_{ij} \bar{c}_i \bar{c}_j",
    # Drift
    "drift-linear": r"P(T) = β_0 + β_1 T",
    "drift-quadratic": r"P(T) = β_0 + β_1 T + β_2 T^2",
    "drift-scatter": r"∑_p{\frac{(y_p − P(T_p))^2}{r_p^2 + τ^2}} = ν",
    "drift-transfer-absolute": r"t_m = τ ; u_{'transfer'}^2 = \frac{1}{R^2} ∑_m{t_m^2}",
    "drift-transfer-relative": r"t_m = \frac{τ}{|P_m|} ; u_{'transfer'}^2 = \frac{1}{R^2} ∑_m{t_m^2}",
    "drift-pilot-uncertainty": r"u_{'pilot'}^2 = ∑_p{g_p^2 (r_p^2 + τ^2)}",
    "drift-covariance": r"C_{ij} = ∑_p{g_{ip} g_{jp} (r_p^2 + τ^2)} ; C_{ii} = 0",
    # Reference value
    "reference-value": r"x_{'ref'} = ∑_i{w_i x_i}",
    "reference-uncertainty": r"u_{'ref'}^2 = ∑_i{w_i^2 v_i}",
    "reference-uncertainty-covariance": r"u_{'ref'}^2 = ∑_i{w_i^2 v_i} + ∑_{i,j}{w_i C_{ij} w_j}",
    "chi-squared": r"χ^2 = ∑_i{\frac{(x_i − x_{'ref'})^2}{u_i^2}}",
    "consistency": r"χ^2 ≤ χ_{0.05}^2 (n − 1)",
    "birge-ratio": r"R_{'B'} = \sqrt{\frac{χ^2}{n − 1}}",
    "consistency-dof": r"χ^2 ≤ χ_{0.05}^2 (ν) ; R_{'B'} = \sqrt{\frac{χ^2}{ν}}",
    "variance": r"v_i = u_i^2",
    "variance-with-s": r"v_i = u_i^2 + s^2",
    "chi-squared-cutoff": r"χ^2 = ∑_i{\frac{(x_i − x_{'ref'})^2}{u_{'adj',i}^2}}",
    "outlier-rule": r"\frac{|d_i|}{U_i} > K",
    # Degrees of equivalence
    "equivalence": r"d_i = x_i − x_{'ref'}",
    "equivalence-uncertainty": r"u^2(d_i) = (1 − 2 w_i) v_i + u_{'ref'}^2",
    "equivalence-uncertainty-covariance": r"u^2(d_i) = (1 − 2 w_i) v_i + u_{'ref'}^2 − 2 ∑_j{C_{ij} w_j}",
    "expanded-uncertainty": r"U_i = 2 u(d_i)",
    "en": r"E_{'n',i} = \frac{d_i}{k u(d_i)}",
    "bilateral": r"d_{ij} = x_i − x_j ; U_{ij} = 2 \sqrt{v_i + v_j}",
    "bilateral-covariance": r"d_{ij} = x_i − x_j ; U_{ij} = 2 \sqrt{v_i + v_j − 2 C_{ij}}",
    # Linking to an earlier comparison
    "link-variance": r"A_l = s^2 + u_{'stability',l}^2 + u_{'random',l}^2 + \frac{1}{R^2} ∑_m{r_{l,m}^2}",
    "link-variance-transfer": r"A_l = s^2 + u_{'stability',l}^2 + u_{'random',l}^2"
    r" + \frac{1}{R^2} ∑_m{r_{l,m}^2} + u_{'transfer',l}^2",
    "link-agreement": r"o_l = d_l − x_l ; χ^2 = ∑_l{\frac{(o_l − ∑_{h}{W_{h} o_{h}})^2}{A_l}}",
    "link-variance-difference": r"A_l = s^2 + u_{'stability',l}^2 + u_{'random',l}^2"
    r" + \frac{1}{R^2} ∑_m{r_{l,m}^2} + u_{'pilot',l}^2 + u_{'transfer',l}^2",
    "link-variance-pilot": r"A_l = s^2 + u_{'stability',l}^2 + u_{'random',l}^2",
    "link-weights": r"W_l = \frac{A_l^{−1}}{∑_{h}{A_{h}^{−1}}}",
    "link-equivalence": r"d_i = x_i + ∑_l{W_l (d_l − x_l)}",
    "link-uncertainty": r"u^2(d_i) = u_i^2 + u_{'ref'}^2 + \frac{1}{∑_l{A_l^{−1}}}"
    r" − 2 ∑_l{W_l w_l (u_{'random',l}^2 + s^2)}",
    "link-uncertainty-covariance": r"u^2(d_i) = u_i^2 + u_{'ref'}^2 + \frac{1}{∑_l{A_l^{−1}}}"
    r" − 2 ∑_l{W_l w_l (u_{'random',l}^2 + s^2)}"
    "\n"
    r"+ ∑_{l,h}{W_l C_{lh} W_{h}} − 2 ∑_l{C_{il} W_l}",
    # Corrections to the protocol's conditions
    "correction-temperature": r"y_0 = y − β (t − t_0) ; u^2(y_0) = u^2(y) + (t − t_0)^2 u^2(β) + β^2 u^2(t)",
    "correction-conditions": r"y_0 = y − α (q − q_0) − β (q − q_0)^2"
    "\n"
    r"u^2(y_0) = u^2(y) + (q − q_0)^2 u^2(α) + (q − q_0)^4 u^2(β) + [α + 2 β (q − q_0)]^2 u^2(q)",
    "quartz-dispersion": r"α(λ) = −0.1963657 + 7.262667 λ^{−2} + 0.1171867 λ^{−4} + 0.0019554 λ^{−6}",
    "correction-quartz-wavelength": r"y_0 = y \frac{α(λ_0)}{α(λ)}",
    "correction-quartz-temperature": r"y_0 = \frac{y}{1 + γ (t − 20)}"
    "\n"
    r"γ = (128.0924 + 10.852636 λ^{−1} − 0.90311692 λ^{−2}) × 10^{−6}",
    "correction-air": r"y_0 = \frac{y}{n_{'air'}(λ)}",
    "standard-air": r"N = 8342.54 + \frac{2406147}{130 − λ^{−2}} + \frac{15998}{38.9 − λ^{−2}}",
    "normal-air": r"n_{'air'} = 1 + 10^{−8} N \frac{p [1 + 10^{−8} (0.601 − 0.00972 t) p]}{96095.43 (1 + 0.003661 t)}"
    r" − 10^{−10} f (3.7345 − 0.0401 λ^{−2})",
}
