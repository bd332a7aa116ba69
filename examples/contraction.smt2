; Finds an interval that holds 0 and that the step x := x/2 + 1 never leaves.
;
;   surely solve examples/contraction.smt2
(declare-const low Real)
(declare-const high Real)
(assert (and (<= low 0) (<= 0 high)))
(assert (forall ((x Real))
  (=> (and (<= low x) (<= x high))
      (and (<= low (+ (* 0.5 x) 1)) (<= (+ (* 0.5 x) 1) high)))))
(check-sat)
(get-model)
