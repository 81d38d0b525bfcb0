from typing import ClassVar

from django.contrib.auth.base_user import AbstractBaseUser, BaseUserManager
from django.db import models

from auction.models.base import Keyed


class UserManager(BaseUserManager["User"]):
    def get_by_natural_key(self, username: str | None) -> "User":
        return self.get(email=(username or "").strip().lower())

    def create_user(
        self, email: str, password: str | None = None, *, name: str = "", is_official: bool = False
    ) -> "User":
        """Without a password, the user cannot sign in."""
        user = self.model(email=email.strip().lower(), name=name or email.partition("@")[0], is_official=is_official)
        user.set_password(password)
        user.save(using=self._db)
        return user


class User(Keyed, AbstractBaseUser):
    email = models.EmailField(unique=True)
    name = models.CharField(max_length=200)
    is_active = models.BooleanField(default=True)
    is_official = models.BooleanField(default=False, help_text="May create auctions.")

    objects: ClassVar[UserManager] = UserManager()

    USERNAME_FIELD = "email"
    EMAIL_FIELD = "email"

    def __str__(self) -> str:
        return self.name
