(* A decision procedure for identities between rational functions. *)
Module Algebra.
  Import Syntax EnvRing.
  Local Open Scope R_scope.

  Definition pol := Pol Z.
  Definition plus : pol -> pol -> pol := Padd 0%Z Z.add Zeq_bool.
  Definition times (p q : pol) : pol :=
    if Peq Zeq_bool p q then Psquare 0%Z 1%Z Z.add Z.mul Zeq_bool p
    else Pmul 0%Z 1%Z Z.add Z.mul Zeq_bool p q.
  Definition product : list pol -> pol := fold_right times (Pc 1%Z).

  (* Both sides of a quotient stay factored, which keeps common denominators small. *)
  Definition quotient := (list pol * list pol)%type.

  Fixpoint without (p : pol) (l : list pol) : option (list pol) :=
    match l with
    | [] => None
    | q :: l => if Peq Zeq_bool p q then Some l else option_map (cons q) (without p l)
    end.

  Fixpoint cancel (a b : list pol) : quotient :=
    match a with
    | [] => ([], b)
    | p :: a => match without p b with
                | Some b => cancel a b
                | None => let (a, b) := cancel a b in (p :: a, b)
                end
    end.

  Definition add (u v : quotient) : quotient :=
    let (a, b) := cancel (snd u) (snd v) in
    ([plus (product (b ++ fst u)) (product (a ++ fst v))], b ++ snd u).
  Definition mul (u v : quotient) : quotient := (fst u ++ fst v, snd u ++ snd v).
  Definition neg (u : quotient) : quotient := (Pc (-1)%Z :: fst u, snd u).
  Definition inv (u : quotient) : quotient := (snd u, fst u).

  Fixpoint expand (e : expr) : quotient :=
    match e with
    | Num n => ([Pc (Z.of_num_int n)], [])
    | Var i => ([mk_X 0%Z 1%Z (Pos.of_succ_nat i)], [])
    | Neg a => neg (expand a) | Pow a k => Nat.iter k (mul (expand a)) ([], [])
    | Add a b => add (expand a) (expand b) | Sub a b => add (expand a) (neg (expand b))
    | Mul a b => mul (expand a) (expand b) | Div a b => mul (expand a) (inv (expand b))
    end.

  Definition numerator (e : expr) : pol := product (fst (expand e)).

  Definition same : forall a b : expr, {a = b} + {a <> b}.
  Proof. decide equality; auto using Number.int_eq_dec, Nat.eq_dec. Defined.

  (* Each divisor in e is one of ds, or a constant other than 0. *)
  Fixpoint defined (ds : list expr) (e : expr) : bool :=
    match e with
    | Num _ | Var _ => true
    | Neg a | Pow a _ => defined ds a
    | Add a b | Sub a b | Mul a b => defined ds a && defined ds b
    | Div a b => defined ds a && defined ds b &&
        if in_dec same b ds then true
        else match numerator b with Pc c => negb (c =? 0)%Z | _ => false end
    end.

  Definition vanishes ds e := defined ds e && Peq Zeq_bool (numerator e) (Pc 0%Z).

  Section Soundness.
    Variable x : list R.
    Definition value : pol -> R := Pphi Rplus Rmult IZR (fun j => nth (pred (Pos.to_nat j)) x 0).
    Definition values := fold_right (fun p r => value p * r) 1.
    Definition represents (u : quotient) (r : R) :=
      values (snd u) <> 0 /\ values (fst u) = r * values (snd u).

    Let Rsth := Eqsth R.
    Let Rext := Eq_ext Rplus Rmult Ropp.
    Let Rth := Rth_ARth Rsth Rext RTheory.

    Lemma equal_ok p q : Peq Zeq_bool p q = true -> value p = value q.
    Proof. intro H. exact (Peq_ok Rsth Rext R_rm _ _ H _). Qed.

    Lemma product_ok l : value (product l) = values l.
    Proof.
      induction l as [|p l IH]; [reflexivity|]. simpl. rewrite <- IH. unfold times.
      destruct Peq eqn:E; [rewrite <- (equal_ok _ _ E)|].
      - apply (Psquare_ok Rsth Rext Rth R_rm).
      - apply (Pmul_ok Rsth Rext Rth R_rm).
    Qed.

    Lemma values_app a b : values (a ++ b) = values a * values b.
    Proof. induction a; simpl; [|rewrite IHa]; ring. Qed.

    Lemma without_ok p l : forall m, without p l = Some m -> values l = value p * values m.
    Proof.
      induction l as [|q l IH]; simpl; intros m H; [easy|]. destruct Peq eqn:E.
      - inversion H. now rewrite (equal_ok _ _ E).
      - destruct without; inversion H. simpl. rewrite (IH _ eq_refl). ring.
    Qed.

    Lemma cancel_ok a : forall b, exists c,
      values a = c * values (fst (cancel a b)) /\ values b = c * values (snd (cancel a b)).
    Proof.
      induction a as [|p a IH]; intro b; simpl; [exists 1; lra|].
      destruct (without p b) as [m|] eqn:E.
      - destruct (IH m) as (c & A & B). exists (value p * c).
        rewrite (without_ok _ _ _ E), A, B. lra.
      - destruct (IH b) as (c & A & B), cancel. exists c. simpl in *. rewrite A, B. lra.
    Qed.

    Lemma add_ok u v r s : represents u r -> represents v s -> represents (add u v) (r + s).
    Proof.
      intros [U R] [V S]. destruct (cancel_ok (snd u) (snd v)) as (c & A & B).
      unfold add, represents. destruct cancel as [a b]. simpl in *. rewrite values_app. split.
      - apply Rmult_integral_contrapositive_currified; [|easy]. intro Z. rewrite Z in B. lra.
      - unfold value, plus. rewrite (Padd_ok Rsth Rext Rth R_rm). fold value.
        rewrite !product_ok, !values_app, R, S, A, B. ring.
    Qed.

    Lemma mul_ok u v r s : represents u r -> represents v s -> represents (mul u v) (r * s).
    Proof.
      intros [U R] [V S]. split; simpl; rewrite !values_app; [|rewrite R, S; ring].
      now apply Rmult_integral_contrapositive_currified.
    Qed.

    Lemma neg_ok u r : represents u r -> represents (neg u) (- r).
    Proof. intros [U R]. split; [easy|]. simpl. rewrite R. cbn. ring. Qed.

    Lemma inv_ok u r : represents u r -> r <> 0 -> represents (inv u) (/ r).
    Proof.
      intros [U R] N. split; simpl; rewrite R; [|now field].
      now apply Rmult_integral_contrapositive_currified.
    Qed.

    Variable ds : list expr.
    Hypothesis divisors : forall d, In d ds -> eval x d <> 0.

    Lemma expand_ok e : defined ds e = true -> represents (expand e) (eval x e).
    Proof.
      induction e; simpl; rewrite ?andb_true_iff; intro D.
      - split; cbn; lra.
      - split; cbn [fst snd values fold_right]; [lra|]. unfold value.
        rewrite <- (mkX_ok Rsth Rext Rth R_rm). unfold Env.nth. now rewrite SuccNat2Pos.pred_id.
      - auto using neg_ok.
      - induction k; simpl; [split; simpl; lra|auto using mul_ok].
      - apply add_ok; tauto.
      - apply add_ok; [|apply neg_ok]; tauto.
      - apply mul_ok; tauto.
      - destruct D as [[A B] D]. apply mul_ok, inv_ok; auto. destruct in_dec; auto.
        destruct (IHe2 B) as [_ R]. rewrite <- product_ok in R. unfold numerator in D.
        destruct product as [c| |]; try easy. intro Z. rewrite Z, Rmult_0_l in R.
        apply eq_IZR in R. now subst c.
    Qed.

    Lemma vanishes_ok e : vanishes ds e = true -> eval x e = 0.
    Proof.
      intros [D E]%andb_true_iff. destruct (expand_ok e D) as [N R].
      apply equal_ok in E. unfold numerator in E. rewrite product_ok, R in E.
      now destruct (Rmult_integral _ _ E).
    Qed.
  End Soundness.
End Algebra.

(* A checker of certificates. Facts are numbered from 0, in the order in which they are learnt. *)
Module Checker.
  Import Syntax.
  Local Open Scope R_scope.

  Inductive fact :=
  | Nonnegative (e : expr) | Positive (e : expr) | Zero (e : expr) | Nonzero (e : expr)
  | Either (truth : bool) (f g : formula).

  (* A sum that is non-negative by its form. Its numbers are written as expressions. *)
  Inductive term :=
  | One | Square (e : expr) | Multiple (e equation : expr)
  | Scale (weight : expr) (t : term) | Times (inequality : expr) (t : term) | Plus (t u : term).

  (* Identity t: t is positive, yet expands to 0.
     Have f p q: p refutes the opposite of f, and q refutes f.
     Cases i p q: p and q refute the two arms of fact i. *)
  Inductive proof :=
  | Identity (t : term) | Have (f : formula) (p q : proof) | Cases (i : expr) (p q : proof).
  Definition after lemmas (p : proof) := fold_right (fun step => step) p lemmas.

  Fixpoint facts (truth : bool) (f : formula) : list fact :=
    match f, truth with
    | Rel Ge a b, true | Rel Lt a b, false | Rel Le b a, true | Rel Gt b a, false =>
        [Nonnegative (a - b)]
    | Rel Gt a b, true | Rel Le a b, false | Rel Lt b a, true | Rel Ge b a, false =>
        [Positive (a - b)]
    | Rel Eq a b, true | Rel Ne a b, false => [Zero (a - b)]
    | Rel Ne a b, true | Rel Eq a b, false => [Nonzero (a - b)]
    | Absurd, _ => []
    | Not f, _ => facts (negb truth) f
    | And f g, true | Or f g, false => facts truth f ++ facts truth g
    | Or f g, true | And f g, false => [Either truth f g]
    end.

  Definition whole (e : expr) : Z := match e with Num n => Z.of_num_int n | _ => 0%Z end.
  Definition recall (known : list fact) (i : expr) := nth_error known (Z.to_nat (whole i)).

  (* The value of a term, and whether it is sure to be positive. *)
  Fixpoint sum (known : list fact) (t : term) : option (expr * bool) :=
    match t with
    | One => Some (Pow 1 0, true)
    | Square e => Some (Pow e 2, false)
    | Multiple e i =>
        match recall known i with Some (Zero f) => Some (Mul e f, false) | _ => None end
    | Scale w t =>
        match (0 <? whole w)%Z, sum known t with
        | true, Some (e, strict) => Some (Mul w e, strict) | _, _ => None
        end
    | Times i t =>
        match recall known i, sum known t with
        | Some (Nonnegative f), Some (e, _) => Some (Mul f e, false)
        | Some (Positive f), Some (e, strict) => Some (Mul f e, strict)
        | Some (Nonzero f), Some (e, strict) => Some (Mul (Pow f 2) e, strict)
        | _, _ => None
        end
    | Plus t u =>
        match sum known t, sum known u with
        | Some (a, r), Some (b, s) => Some (Add a b, r || s) | _, _ => None
        end
    end.

  Fixpoint refutes (ds : list expr) (known : list fact) (p : proof) : bool :=
    match p with
    | Identity t => match sum known t with Some (e, true) => Algebra.vanishes ds e | _ => false end
    | Have f p q => refutes ds (known ++ facts false f) p && refutes ds (known ++ facts true f) q
    | Cases i p q =>
        match recall known i with
        | Some (Either b f g) =>
            refutes ds (known ++ facts b f) p && refutes ds (known ++ facts b g) q
        | _ => false
        end
    end.

  Definition check ds assumptions goal :=
    refutes ds (flat_map (facts true) (assumptions ++ Not goal :: map nonzero ds)).

  Section Soundness.
    Variable x : list R.
    Definition is (truth : bool) f := if truth then holds x f else ~ holds x f.
    Definition valid (f : fact) :=
      match f with
      | Nonnegative e => 0 <= eval x e | Positive e => 0 < eval x e
      | Zero e => eval x e = 0 | Nonzero e => eval x e <> 0
      | Either truth f g => is truth f \/ is truth g
      end.

    Lemma decidable f : holds x f \/ ~ holds x f.
    Proof. induction f as [[] a b| | | |]; simpl; [lra..| | | |]; intuition. Qed.

    Lemma facts_ok f : forall truth, is truth f -> Forall valid (facts truth f).
    Proof.
      induction f as [o a b| |f IH|f IHf g IHg|f IHf g IHg]; intros truth H.
      - destruct o, truth; (constructor; [simpl in *; lra|constructor]).
      - constructor.
      - apply IH. destruct truth, (decidable f); simpl in *; easy.
      - destruct truth, (decidable f); simpl in *;
          rewrite ?Forall_app, ?Forall_cons_iff; simpl; intuition.
      - destruct truth; simpl in *; rewrite ?Forall_app, ?Forall_cons_iff; simpl; intuition.
    Qed.

    Lemma recall_ok known i f : Forall valid known -> recall known i = Some f -> valid f.
    Proof. rewrite Forall_forall. intros K H%nth_error_In. auto. Qed.

    Lemma sum_ok known t : Forall valid known ->
      match sum known t with
      | Some (e, true) => 0 < eval x e | Some (e, false) => 0 <= eval x e | None => True
      end.
    Proof.
      intro K. induction t as [|e|e i|w t IH|i t IH|t IHt u IHu]; simpl; try nra.
      - destruct recall as [[]|] eqn:F; trivial. apply (recall_ok _ _ _ K) in F. simpl in *. nra.
      - destruct (Z.ltb_spec 0 (whole w)) as [W|]; trivial. destruct w; try easy.
        apply IZR_lt in W. destruct sum as [[e []]|]; simpl in *; trivial; nra.
      - destruct recall as [[f|f|f|f|]|] eqn:F; trivial; apply (recall_ok _ _ _ K) in F;
          try apply Rsqr_pos_lt in F; unfold Rsqr in F;
          destruct sum as [[e []]|]; simpl in *; trivial; nra.
      - destruct (sum known t) as [[a []]|], (sum known u) as [[b []]|]; simpl; trivial; lra.
    Qed.

    Lemma refutes_ok ds p : (forall d, In d ds -> eval x d <> 0) ->
      forall known, Forall valid known -> refutes ds known p = true -> False.
    Proof.
      intro D. induction p as [t|f p IHp q IHq|i p IHp q IHq]; simpl; intros known K H.
      - pose proof (sum_ok known t K). destruct sum as [[e []]|]; try easy.
        apply (Algebra.vanishes_ok x ds D) in H. lra.
      - apply andb_true_iff in H as [P Q].
        destruct (decidable f); [refine (IHq _ _ Q)|refine (IHp _ _ P)];
          apply Forall_app; split; trivial; now apply facts_ok.
      - destruct recall as [[]|] eqn:F; try easy. apply andb_true_iff in H as [P Q].
        destruct (recall_ok _ _ _ K F); [refine (IHp _ _ P)|refine (IHq _ _ Q)];
          apply Forall_app; split; trivial; now apply facts_ok.
    Qed.

    Theorem sound ds assumptions goal p :
      check ds assumptions goal p = true -> claim x ds assumptions goal.
    Proof.
      intro C. apply implies_iff. intros [D A]%Forall_app.
      destruct (decidable goal) as [|G]; trivial. exfalso. refine (refutes_ok ds p _ _ _ C).
      - rewrite Forall_map, Forall_forall in D. exact D.
      - apply Forall_flat_map. apply Forall_impl with (holds x); [intro f; apply (facts_ok f true)|].
        apply Forall_app. auto.
    Qed.
  End Soundness.
End Checker.
