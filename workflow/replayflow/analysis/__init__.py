"""Operations on arrays that know nothing of any paper."""
