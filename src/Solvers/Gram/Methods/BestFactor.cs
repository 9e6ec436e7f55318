namespace NativeSdp;

/// <summary>The best point of a search: the lowest rank that fits, or else the closest fit.</summary>
internal sealed class BestFactor(GramPoint point, double tolerance)
{
    private double _error = double.PositiveInfinity, _residual;

    public GramFactor Factor { get; } = new(point.Map.Order, point.Factor.MaxRank);

    public int Rank => Factor.Rank;

    public bool Fits => _error <= tolerance;

    public void Reset()
    {
        _error = _residual = double.PositiveInfinity;
        Factor.Reshape(0, 0);
    }

    public void Offer()
    {
        bool better = point.Error <= tolerance
            ? !Fits || point.Rank < Rank || (point.Rank == Rank && point.Error <= _error)
            : !Fits && point.ResidualNorm < _residual;
        if (better)
        {
            Factor.CopyFrom(point.Factor);
            (_error, _residual) = (point.Error, point.ResidualNorm);
        }
    }

    public void Restore() => point.Load(Factor);
}
