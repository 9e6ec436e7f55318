namespace NativeSdp;

/// <summary>
/// The half of the splitting that all three methods share: a copy Y of X in each set, its multiplier λ and its penalty
/// β. A step is Y = Π(X - λ / β) and λ -= β (X - Y), so λ is normal to the set at Y.
/// </summary>
internal sealed class SetCopies : IParallelJob
{
    private readonly Copy[] _copies;
    private readonly Workers _workers;
    private double _accuracy, _correction;
    private bool _predicts;

    /// <summary>A quadratic objective may be given a copy too, whose step is its proximal point.</summary>
    public SetCopies(ConvexProblem problem, Quadratic? objective, bool corrects, SolveControl control)
    {
        (int order, ConvexSet[] sets) = (problem.Order, problem.Sets);
        List<Projector> projectors = [.. sets.Index().Where(set => set.Item.NewProjector is not null)
            .Select(set => set.Item.NewProjector!(order, Guard.Text($"Set {set.Index}"), control))];
        if (sets.Any(set => set.Rows.Length > 0))
        {
            projectors.Add(new PolyhedronProjector(order, [.. sets.SelectMany(set => set.Rows)]));
        }

        if (sets.Any(set => set.Bounds is not null))
        {
            projectors.Add(
                new BoxProjector(order, sets.Where(set => set.Bounds is not null).Select(set => set.Bounds!.Value)));
        }

        _copies = [.. projectors.Select(projector => new Copy(projector, false, order * order, corrects))];
        _copies = objective is null ? _copies : [.. _copies,
            new(new EllipsoidProjector(objective, "The objective", control), true, order * order, false)];
        _workers = control.Workers;
    }

    public int Count => _copies.Length;

    /// <summary>Σ β.</summary>
    public double Weight { get; private set; }

    /// <summary>
    /// What the last step leaves: the largest |X - Y|, Σ |⟨λ, X - Y⟩|, Σ ⟨λ, Y⟩, and whether a set is empty.
    /// </summary>
    public (double Distance, double Slackness, double Support, bool IsEmpty) Totals { get; private set; }

    /// <summary>The largest |X - Y|, the objective's copy included.</summary>
    public double Spread { get; private set; }

    /// <summary>Σ β |Y - Ỹ|² + |λ - λ̃|² / β after a prediction.</summary>
    public double PredictedChange { get; private set; }

    public void Reset(ReadOnlySpan<double> x, double penalty)
    {
        foreach (Copy copy in _copies)
        {
            x.CopyTo(copy.Y);
            copy.IsActive = true;
            copy.Multiplier.Span.Clear();
            copy.Projector.Reset();
        }

        SetPenalty(penalty);
    }

    /// <summary>
    /// A set that has not held X back since the last call gets a small β, or it would only slow X down.
    /// </summary>
    public void SetPenalty(double penalty)
    {
        Weight = 0;
        foreach (Copy copy in _copies)
        {
            (copy.Beta, copy.IsActive) =
                (copy.IsActive || _copies.Length == 1 ? penalty : penalty / (4 * _copies.Length), copy.IsObjective);
            Weight += copy.Beta;
        }
    }

    /// <summary>sum += Σ λ + β Y.</summary>
    public void AddPull(Span<double> sum)
    {
        foreach (Copy copy in _copies)
        {
            Vectors.AddScaled(1, copy.Multiplier, sum);
            Vectors.AddScaled(copy.Beta, copy.Y, sum);
        }
    }

    /// <summary>sum += Σ λ over the sets, or the objective's λ, as the last step left them.</summary>
    public void AddMultipliers(Span<double> sum, bool ofObjective)
    {
        foreach (Copy copy in _copies)
        {
            if (copy.IsObjective == ofObjective)
            {
                Vectors.AddScaled(1, _predicts ? copy.NextMultiplier : copy.Multiplier, sum);
            }
        }
    }

    /// <summary>A prediction keeps Ỹ and λ̃ apart, for <see cref="Correct"/>.</summary>
    public void Step(AlignedArray x, double accuracy, bool predicts)
    {
        (_accuracy, _predicts, _correction) = (accuracy, predicts, 0);
        _workers.Run(
            this, x.AsMatrix(x.Length, 1), split: _copies.Length > 1 && (long)x.Length * _copies.Length > 4000);
        (Totals, PredictedChange, Spread) = (default, 0, 0);
        foreach (Copy copy in _copies)
        {
            (PredictedChange, Spread) = (PredictedChange + copy.Change, Math.Max(Spread, copy.Distance));
            Totals = copy.IsObjective ? Totals : (
                Math.Max(Totals.Distance, copy.Distance + copy.Projector.Shortfall), Totals.Slackness + copy.Slackness,
                Totals.Support + copy.Support, Totals.IsEmpty || copy.Projector.IsEmpty);
        }
    }

    /// <summary>Equations (17) and (18) of Zhang, Ang and Sun.</summary>
    public void Correct(double length)
    {
        _correction = length;
        _workers.Run(this, split: _copies.Length > 1 && length > 1);
    }

    void IParallelJob.Execute(Share share, MatrixView input, MatrixView output)
    {
        for (int k = share.Index; k < _copies.Length; k += share.Count)
        {
            Copy copy = _copies[k];
            if (input.Rows > 0)
            {
                Step(copy, input.Data);
                continue;
            }

            Vectors.Combine(1 - _correction, copy.Y, _correction, copy.NextY, copy.Y);
            Vectors.Combine(1 - _correction, copy.Multiplier, _correction, copy.NextMultiplier, copy.Multiplier);
            if (_correction > 1)
            {
                copy.Projector.Project(copy.Y, _accuracy);
            }
        }
    }

    [System.Runtime.CompilerServices.MethodImpl(Vectors.Hot)]
    private void Step(Copy copy, ReadOnlySpan<double> x)
    {
        Span<double> y = _predicts ? copy.NextY : copy.Y;
        Span<double> multiplier = _predicts ? copy.NextMultiplier : copy.Multiplier;
        ReadOnlySpan<double> oldY = copy.Y, oldMultiplier = copy.Multiplier;
        Vectors.Combine(1, x, -1 / copy.Beta, oldMultiplier, y);
        if (copy.IsObjective)
        {
            ((EllipsoidProjector)copy.Projector).Resolve(y, 1 / copy.Beta, _accuracy);
        }
        else
        {
            copy.Projector.Project(y, _accuracy);
        }

        (double beta, double apart, double moved, double slackness, double support, double size) =
            (copy.Beta, 0, 0, 0, 0, 0);
        for (int k = 0; k < x.Length; k++)
        {
            double gap = x[k] - y[k], next = oldMultiplier[k] - (beta * gap);
            (apart, moved, size) =
                (apart + (gap * gap), moved + ((y[k] - oldY[k]) * (y[k] - oldY[k])), size + (next * next));
            (multiplier[k], slackness, support) = (next, slackness + (next * gap), support + (next * y[k]));
        }

        (copy.Distance, copy.Slackness, copy.Support, copy.Change) =
            (Math.Sqrt(apart), Math.Abs(slackness), support, beta * (moved + apart));
        copy.IsActive |= size > 1e-24 * beta * beta * Vectors.Dot(x, x);
    }

    private sealed class Copy(Projector projector, bool isObjective, int length, bool corrects)
    {
        public Projector Projector => projector;

        public bool IsObjective => isObjective;

        public AlignedArray Y { get; } = new(length);

        public AlignedArray Multiplier { get; } = new(length);

        public AlignedArray NextY { get; } = new(corrects ? length : 0);

        public AlignedArray NextMultiplier { get; } = new(corrects ? length : 0);

        public double Beta { get; set; }

        public bool IsActive { get; set; }

        public double Distance { get; set; }

        public double Slackness { get; set; }

        public double Support { get; set; }

        public double Change { get; set; }
    }
}
